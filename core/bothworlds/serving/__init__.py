"""What `Live` is made of: two ways to take one request at a time, and the files it saves."""

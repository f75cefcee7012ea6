"""`bothworlds verify --policy`: a user's policy beside the built-in ones."""

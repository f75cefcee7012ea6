"""False conjectures that the search was not tuned on. A model wrote them from the docs, without
running the search."""

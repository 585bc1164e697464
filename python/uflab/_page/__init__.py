"""The web page, and the files beside it."""

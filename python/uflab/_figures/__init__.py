"""One module per kind of figure, and the style, axes and layout that they share."""

"""The blocks of a page as a Word document."""

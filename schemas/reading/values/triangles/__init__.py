"""Triangles in any form, as annual cumulatives from development 0."""

"""Triangles in any form, as annual cumulatives from development 0.

`canonical.read_triangles` takes these steps: `timing` places each cell in time, by its labels;
`basis` says whether it is cumulative; `year_ends` turns quarters, months and single payments into
years; `gaps` sets aside what only fills the rectangle or stands for the unknown; and `increments`
adds up.
"""

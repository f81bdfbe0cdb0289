"""Stage two: from a grid of cells to a long table under our column names.

A sheet is written for people. It may have a title, margins, notes and extra columns, and its table
may be wide. `locate.locate` takes these steps, each in its own module:

1. `header`: the header is the first row that has most of the table's headings. The row above or
   below joins it if the two make more sense together. What stands above is the title. `curves`
   knows yield curves as they are published, whose header may hold no heading of ours.
2. `headings`: a heading stands for a column if it is its name, one of the case's own headings, one
   that the column declares, or any of those with a unit (`units`). The most exact one wins.
3. `notes`: empty rows, repeats of the header and notes are set aside.
4. `appearance`: hidden and struck-through rows are read, with a warning.
5. `pivots`: labels that a pivot table leaves blank are filled in from above.
6. `wide`: if one key column and the value column are missing, and the other headings are values
   of that key (`periods`), each cell under them becomes a row.
7. `unread`: every other column is reported, the louder the more it could be one that is absent.

Triangles that have no column for their segment are first taken apart by `named_triangles`.

One rule runs through them all: nothing that could be data is dropped or filled in silently. Where
a row could be a note or could be data with a fault, it stays, and the next stage refuses it.
Totals stay too, as only their sums tell them from data. Titles and notes are handed on as
`Block.remarks`, because they may state a currency, unit or date that contradicts the case.
"""

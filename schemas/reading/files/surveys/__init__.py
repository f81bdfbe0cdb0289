"""What calamine, which reads the values of workbooks, does not tell of them: a module a format.

It gives an error cell, or a formula that was never calculated, as a blank. It says nothing of
hidden rows, struck-through text or number formats. And it lays a sheet out as one rectangle, with
each repeated text written out, however small the file. So each sheet is surveyed first.
"""

"""The one reader of users' files. A value passes three stages, each once and in this order.

1. `files`: bytes become a grid of typed cells. Nothing is known yet about the table in them.
2. `layout`: the table is found in the grid, and brought into long form under our column names.
3. `values`: cells become numbers, years and labels, in millions of the SST currency.

`settings` reads `case.yaml` or a workbook's sheets of settings. `tables` takes each table through
the stages, and `case.read_case` is the way in. A stage never imports a later one.
"""

"""The output of nat cat models as it arrives, turned into `event_losses` and `year_losses`.

`ord_files` and `vendors` each read a file into a `LossFile`. `event_sets` joins the files that
share their events. `named_files` does both for the files that the settings name.
"""

"""What every table and setting is, and how the files of a case become them."""

"""From files to devices: unpacking, grouping, merging in time and corrections."""

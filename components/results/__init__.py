"""Results as sentences and tables, shared by the pages, the report and the command line."""

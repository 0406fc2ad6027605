"""The report: pages, tables and plots. Nothing here measures."""

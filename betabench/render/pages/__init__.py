"""The pages of the report. Each module declares one as `PAGE`."""

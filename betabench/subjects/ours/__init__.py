"""betadraw's generators, and the controls that explain their speed."""

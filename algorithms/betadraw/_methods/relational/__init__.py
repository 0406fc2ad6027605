"""Methods that build a beta variate from other laws."""

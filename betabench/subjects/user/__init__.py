"""A user's own generators. Each way of naming one is a file with a function `recognise`."""

"""A user's own generators. Each way of naming one is a file with a function `recognise`.

They are asked in the order of their `RECOGNITION_TURN`, which is 0 unless given. No two of one turn take the same name.
"""

"""What each page holds. The words are in templates/words."""

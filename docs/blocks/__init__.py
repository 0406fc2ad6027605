"""The generated parts of the README and the docs. Each public function returns the Markdown of one block."""

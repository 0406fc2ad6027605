"""Results against a paper's claims and printed tables. The paper is always an argument."""

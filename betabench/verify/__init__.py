"""Statistical checks that a generator draws the law it claims. docs/verification.md explains them."""

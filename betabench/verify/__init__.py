"""Statistical checks that a generator draws the law it claims. docs/checking.md explains them."""

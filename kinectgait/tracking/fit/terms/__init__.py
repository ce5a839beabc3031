"""The terms of the cost. Each `add_*` adds its residuals to the normal equations, and knows no other."""

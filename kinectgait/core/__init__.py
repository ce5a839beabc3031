"""What every stage uses: the `Skeleton`, errors, notices, arrays, filters, geometry and tables."""

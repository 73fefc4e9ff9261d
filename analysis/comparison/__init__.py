"""Two series of one wind: matching heights, regression, scores and criteria."""

"""The simulated demo campaign, put together from `simulate`."""

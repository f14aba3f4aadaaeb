"""From a weighted sample to fitted laws and their scores, at the measured height."""

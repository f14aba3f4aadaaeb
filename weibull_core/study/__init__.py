"""From a record to results: the fits, and what follows from them at a site."""

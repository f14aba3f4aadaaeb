"""All that a visitor has done, as one frozen value."""

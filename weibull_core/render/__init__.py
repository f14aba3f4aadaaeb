"""Draw the views: for the page, as files, and as whole reports."""

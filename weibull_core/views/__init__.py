"""Tables, charts and text, in a form that pages and every report format can draw."""

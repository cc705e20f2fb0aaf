"""Results as text, HTML and workbooks."""

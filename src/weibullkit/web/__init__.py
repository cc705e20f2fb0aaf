"""The local web page. It needs the `web` extra."""

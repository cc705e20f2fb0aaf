"""One module for each kind of result, whose `document` lays it out."""

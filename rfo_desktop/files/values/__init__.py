"""One cell, read as typed and written so that it reads back the same."""

"""How each section of a study shows itself, on the page and in the terminal. `registry` lists the views."""

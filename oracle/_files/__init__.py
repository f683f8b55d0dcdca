"""Reading the files that users give: every one becomes text in `_text`."""

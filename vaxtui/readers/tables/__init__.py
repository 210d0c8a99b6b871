"""Tables as people save them: archives, workbooks, separators, headers, numbers and dates."""

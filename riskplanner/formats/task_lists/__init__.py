"""Task lists in CSV, Excel workbooks and the clipboard."""

"""From a request to tables. Each product has a folder, and all of them use `engine`."""

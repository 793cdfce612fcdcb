"""From the displays of a manuscript to claim files. `folder.write` is the way in."""

"""The cluster driver of kiwic. Run it as `python -m kiwic.cluster`."""

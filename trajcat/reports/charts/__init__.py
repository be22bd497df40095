"""What each figure shows, as plain lines and marks. Matplotlib and the page draw the same ones."""

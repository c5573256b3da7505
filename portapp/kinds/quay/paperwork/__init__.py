"""What the crane foremen are handed: its rows and words, without the painting."""

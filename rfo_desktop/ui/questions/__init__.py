"""The daily questions: what moved, why is it late, what can I promise, what if, and how sure."""

"""What each column means, and the groups that the columns make."""

"""What each page shows. Its template of the same name lays that out."""

"""The radios beyond a site's grouping that are on its channels, or on adjacent ones."""

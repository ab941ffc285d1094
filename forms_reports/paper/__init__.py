"""Reports that come by post, which staff key in through the farm's own pages."""

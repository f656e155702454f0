"""The loops that run fused tables. Labels are bit masks, or states that number them."""

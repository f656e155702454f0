"""Query answering in DL-Lite(RCC8), by rewriting to SQL."""

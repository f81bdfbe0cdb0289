"""Cash flows and the market value margin (§8)."""

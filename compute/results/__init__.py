"""What a result is made of: findings, budgets and notes."""

"""All that a shop needs and the paper does not: from its sales to its orders. The paper's part imports none of it.

Each folder imports only those before it: sales, tables, stock, forecast, plan, order, views.
"""

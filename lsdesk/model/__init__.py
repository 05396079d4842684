"""The problem, the plan, and the rules that join them. Imports no other part of lsdesk."""

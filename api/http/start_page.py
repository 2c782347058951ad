"""The page at /: which databases there are, and how to ask them."""

from html import escape

from api.services.databases import contents, list_databases
from api.services.workspace import View

_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Cradlegraph</title>
<link rel="icon" href="data:,">
<style>
  :root {{ color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif }}
  main {{ max-width: 52rem; margin: 3rem auto; padding: 0 1rem }}
  table {{ border-collapse: collapse; width: 100% }}
  th, td {{ padding: .4rem .6rem; border-bottom: 1px solid #8886; text-align: right }}
  th:first-child, td:first-child {{ text-align: left; overflow-wrap: anywhere }}
  pre {{ background: #8882; padding: 1rem; border-radius: .4rem; white-space: pre-wrap }}
</style>
<main>
<h1>Cradlegraph</h1>
<p>A life cycle inventory database and supply-chain explorer.</p>
<h2>Databases</h2>
{databases}
<h2>Ask for a footprint</h2>
<pre>cradlegraph result "drink in an aluminium can" --db demo</pre>
<p>That example uses the database from <code>cradlegraph demo</code>, whose figures are
illustrative. Programs send GraphQL to <code>/graphql</code>:</p>
<pre>curl {address}graphql --json '{{"query": "{{ databases {{ name revision }} }}"}}'</pre>
</main>
</html>
"""
_TABLE = """<table>
<tr><th>Name<th>Revision<th>Processes<th>Exchanges<th>Flows<th>Impact categories</tr>
{}</table>"""


def start_page(view: View, address: str) -> str:
    rows = ""
    for database in list_databases(view):
        held = contents(view, database.name)
        figures = (held.processes, held.exchanges, held.flows, held.impact_categories)
        cells = "".join(f"<td>{figure:,}" for figure in (database.revision, *figures))
        rows += f"<tr><td>{escape(database.name)}{cells}</tr>\n"
    empty = "<p>None yet. Load one with <code>cradlegraph import PATH --db NAME</code>.</p>"
    return _PAGE.format(databases=_TABLE.format(rows) if rows else empty, address=escape(address))

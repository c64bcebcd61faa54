"""Prints, as JSON, what four independent readers make of a served site: read.py URL PATH..."""

import json
import sys
from urllib.request import urlopen

import extruct
import feedparser
from protego import Protego
from usp.tree import sitemap_tree_for_homepage


def page(url):
    return extruct.extract(urlopen(url).read(), url, syntaxes=["json-ld", "opengraph"], errors="strict")


def feed(url):
    parsed = feedparser.parse(url)
    fields = ["title", "link", "summary", "author", "published_parsed"]
    entries = [{name: entry.get(name) for name in fields} for entry in parsed.entries]
    return {"version": parsed.version, "broken": bool(parsed.bozo), "title": parsed.feed.title, "entries": entries}


def sitemap_entry(entry):
    images = [image.loc for image in entry.images or []]
    return {"alternates": entry.alternates, "images": images, "priority": float(entry.priority)}


root, *paths = sys.argv[1:]
robots = Protego.parse(urlopen(root + "robots.txt").read().decode())
tree = sitemap_tree_for_homepage(root, use_known_paths=False)
result = {
    "files": {path: (feed if path.endswith(".xml") else page)(root + path) for path in paths},
    "sitemap": {entry.url: sitemap_entry(entry) for entry in tree.all_pages()},
    "sitemaps": [sitemap.url for sitemap in tree.all_sitemaps()],
    "allowed": {agent: robots.can_fetch(root + "notes/", agent) for agent in ["ExampleBot", "OtherBot"]},
}
print(json.dumps(result))

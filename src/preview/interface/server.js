// The server's data, and the shapes that it comes in.

/**
 * @typedef {{ severity: string, file: string | null, line: number | null, message: string, help: string | null, rule: string | null }} Finding
 * @typedef {{ version: number, ready: boolean, messages: Finding[], name: string, url: string, width: number, height: number,
 *   theme: string, themes: string[], brand: string | null, sections: string[], languages: string[], total: number }} Site
 * @typedef {{ page: string, title: string, section: string, lang: string, draft: boolean, problems: number | null, image: string | null }} Summary
 * @typedef {{ bytes: number | null, boxes: number[][] | null, findings: Finding[] }} Drawing
 * @typedef {Drawing & { page: string, title: string, description: string, draft: boolean, source: string | null, url: string,
 *   link: string, image: string | null, tags: { key: string, value: string }[] }} Detail
 * @typedef {{ element: HTMLElement, refresh: (site: Site) => Promise<void> }} View
 */

/** @param {string} name @param {Record<string, string> | URLSearchParams} [parameters] @returns {Promise<any>} */
export async function ask(name, parameters = {}) {
  const response = await fetch(`/_og/${name}?${new URLSearchParams(parameters)}`);
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

/** An image's URL, made new for each version of the site. @param {string} url @param {Site} site */
export const fresh = (url, site) => `${url}${url.includes("?") ? "&" : "?"}v=${site.version}`;

/** Wraps a request so that only the reply to the latest call is acted on. */
export function latest() {
  let newest = 0;
  /** @template T @param {Promise<T>} reply @returns {Promise<T | undefined>} */
  return async (reply) => {
    const own = ++newest;
    const value = await reply;
    return own === newest ? value : undefined;
  };
}

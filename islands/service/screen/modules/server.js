// Asking the server. Paths are relative, so that the page also works behind a proxy.
import { $, answered } from "./dom.js";

// An error has a status only if the server has answered.
export async function ask(path, body, method = body === undefined ? "GET" : "POST") {
  const token = sessionStorage.getItem("token");
  const headers = token ? { Authorization: `Bearer ${token}` } : {};
  const content = body === undefined || body instanceof Blob ? body : JSON.stringify(body);
  const response = await fetch(path, { method, headers, body: content }).catch(() => {
    throw new Error("The server doesn't answer. Your work is kept in this browser.");
  });
  if (response.status === 401 && (await answered($("#token")))) {
    sessionStorage.setItem("token", $("#token input").value.trim());
    return ask(path, body, method);
  }
  if (response.ok) return response;
  const { error } = await response.json().catch(() => ({}));
  const message = error ?? `The server answers with status ${response.status}.`;
  throw Object.assign(new Error(message), { status: response.status });
}

export const askJson = async (...question) => (await ask(...question)).json();

export const isPassing = (error) => !error.status || error.status > 501;

export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

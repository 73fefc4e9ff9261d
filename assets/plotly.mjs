// Dash loads Plotly with its first graph. This is for a page that has none, or will soon have one.
let loading;

windsieve.loadPlotly = () => {
  const load = (onload, onerror) => document.body.append(windsieve.el("script", { src: window._dashPlotlyJSURL, onload, onerror }));
  loading ??= window.Plotly ? Promise.resolve() : new Promise(load).catch(() => {
    loading = null;
    throw new Error(windsieve.NO_ANSWER);
  });
  return loading;
};

// Debian 12 has no declarations for D3.
declare const d3: any;

-- For wrk: asks for each path of a file once, and stops rather than repeat one.

local requests, sent = {}, 0

function init(arguments)
  for path in io.lines(arguments[1]) do
    requests[#requests + 1] = wrk.format(nil, path)
  end
end

function request()
  sent = sent + 1
  return assert(requests[sent], "out of paths")
end

"""How one server is shared among visitors.

workers, spawning       worker processes; worker_process is their own side
pool, pools             keep quick tasks from waiting for slow ones
sharing                 lets visitors who ask for the same share one job
drawings                jobs that draw a picture
simulations, progress   jobs that simulate; job_context is the worker's side
compiling               makes the kernels ready
open_file, memory       a visitor's file, and the room for it
precedence, pacing      who gets the server's thread next
garbage, hosting        setting up the server's process
patches                 every use of a private part of Panel or Bokeh
"""

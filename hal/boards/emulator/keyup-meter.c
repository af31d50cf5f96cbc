#undef esp_task_wdt_reset

#include "keyup-meter.h"

#include <stdatomic.h>
#include <string.h>

#include "esp_heap_caps.h"
#include "esp_task_wdt.h"
#include "freertos/FreeRTOS.h"
#include "freertos/task.h"

enum { MAX_TASKS = 20 };

static _Atomic uint32_t longest_turn_us;
static TaskHandle_t script;

/* The SDK's loop feeds the watchdog between turns, and the manifest renames that call to this. */
esp_err_t keyup_turn_ends(void) {
  static uint32_t began_us;
  TaskStatus_t task;
  /* FreeRTOS adds to a task's time only when it is switched out. */
  taskYIELD();
  vTaskGetInfo(NULL, &task, pdFALSE, eRunning);
  const uint32_t turn_us = task.ulRunTimeCounter - began_us;
  if (turn_us > longest_turn_us) longest_turn_us = turn_us;
  began_us = task.ulRunTimeCounter;
  script = task.xHandle;
  return esp_task_wdt_reset();
}

KeyupReading keyup_meter_read(void) {
  static TaskStatus_t tasks[MAX_TASKS];
  const uint32_t total_bytes = heap_caps_get_total_size(MALLOC_CAP_8BIT);
  KeyupReading reading = {
      .longest_turn_us = atomic_exchange(&longest_turn_us, 0),
      .peak_heap_bytes = total_bytes - heap_caps_get_minimum_free_size(MALLOC_CAP_8BIT),
      .heap_bytes = total_bytes - heap_caps_get_free_size(MALLOC_CAP_8BIT),
      .least_stack_bytes = UINT32_MAX,
  };
  const UBaseType_t count = uxTaskGetSystemState(tasks, MAX_TASKS, NULL);
  for (const TaskStatus_t *task = tasks; task < tasks + count; task++) {
    if (task->xHandle == xTaskGetCurrentTaskHandle()) continue;
    if (task->xHandle == script) reading.script_us = task->ulRunTimeCounter;
    if (task->uxBasePriority != tskIDLE_PRIORITY) reading.all_us += task->ulRunTimeCounter;
    if (task->usStackHighWaterMark >= reading.least_stack_bytes) continue;
    reading.least_stack_bytes = task->usStackHighWaterMark;
    strlcpy(reading.least_stack_task, task->pcTaskName, sizeof reading.least_stack_task);
  }
  return reading;
}
